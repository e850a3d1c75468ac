"""The pictures of one data set. Importing a module from here imports matplotlib."""
