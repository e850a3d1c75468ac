usage:
  mandatory-flags:
    desc: >-
      None. With no config the simulated study runs. Snakemake's own environment needs the packages
      of envs/thicweed.yaml, since they are used to read the config and the sheets.
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
