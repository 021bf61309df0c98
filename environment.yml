# conda env create -f environment.yml && conda activate tmlab && tmlab
name: tmlab
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - bokeh>=3.9
  - h5py>=3.11
  - highspy>=1.10
  - holoviews>=1.23
  - ifaddr>=0.2
  - jinja2>=3.1
  - latex2mathml>=3.77
  - lazy-loader>=0.4
  - markdown-it-py>=3.0
  - markupsafe>=2.1
  - matplotlib>=3.9
  - mdit-py-plugins>=0.4
  - numba>=0.61
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2.2
  - panel>=1.9.4
  - param>=2.3
  - python-calamine>=0.4
  - scikit-rf>=1.3
  - scipy>=1.15
  - segno>=1.6
  - threadpoolctl>=3.5
  - tomlkit>=0.13
  - pip
  - pip:
      - .
