# The dependencies of pyproject.toml, for conda users and for `snakemake --sdm conda`.
name: thicweed
channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python >=3.11
  - pip
  - anyascii >=0.3
  - filelock >=3.13
  - fonttools >=4.50
  - jinja2 >=3.1
  - jsonschema >=4.18
  - matplotlib >=3.9
  - numba >=0.68
  - numpy >=2.0
  - openpyxl >=3.1
  - pandas >=2.2
  - pybedtools >=0.12
  - pysam >=0.22
  - pybigwig >=0.3.24
  - pyfaidx >=0.8
  - pyjaspar >=4.0
  - python-isal >=1.6
  - pyyaml >=6.0
  - requests >=2.32
  - seaborn >=0.13
  - snakemake >=9.27,<9.28
  - tqdm >=4.66
  - urllib3 >=2.2
