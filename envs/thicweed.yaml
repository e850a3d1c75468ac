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
  - biopython >=1.84
  - charset-normalizer >=3.3
  - filelock >=3.13
  - jinja2 >=3.1
  - matplotlib >=3.9
  - numba >=0.68
  - numpy >=2.0
  - orjson >=3.10
  - pandas >=2.2
  - pillow >=10.1
  - pybedtools >=0.12
  - pysam >=0.22
  - pybigtools >=0.3
  - pybigwig >=0.3.24
  - pyfaidx >=0.8
  - pyjaspar >=4.0
  - python-calamine >=0.4
  - python-isal >=1.6
  - pyyaml >=6.0
  - requests >=2.32
  - seaborn >=0.13
  - snakemake >=9.17,<10
  - tabulate >=0.9
  - tenacity >=9.0
  - tqdm >=4.66
  - urllib3 >=2.2
  - xopen >=2.0
