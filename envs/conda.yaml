# For clusters whose Python is older than 3.11: `conda env create -f envs/conda.yaml`, then `pip install .`
# No rule names this file, so it is not for `--sdm conda`.
name: gaitdrift
channels:
  - conda-forge
dependencies:
  - python=3.12
  - pip
  - pip:
      - -r base.txt
