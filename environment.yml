# The versions of requirements.txt, for conda. Untried: the tests only check that they agree.
name: mnk
channels: [conda-forge, bioconda, nodefaults]
dependencies:
  - python=3.11
  - h5py=3.16.0
  - jinja2=3.1.6
  - jsonschema=4.26.0
  - matplotlib-base=3.11.2
  - mpmath=1.4.1
  - numpy=2.4.6
  - pandas=3.1.2
  - pyyaml=6.0.5
  - requests=2.34.2
  - scipy=1.17.1
  - tqdm=4.70.2
  - pip
  - pip:
      - remotezip==0.12.6
      - snakemake[reports]==9.27.1
