# Second opinions from POSMO, HMS and FCmotif.
