# For `--software-deployment-method conda`. Jobs import etcore itself from beside the Snakefile.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11
  - earthaccess>=0.17
  - exactextract>=0.2
  - filelock>=3.15
  - jinja2>=3.1
  - matplotlib-base>=3.9
  - netcdf4>=1.7
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - pydantic>=2.9
  - pyhdf>=0.11.6
  - pykdtree>=1.4
  - pyogrio>=0.10
  - pyproj>=3.7
  - pystac-client>=0.8
  - pyyaml>=6
  - rasterio>=1.4
  - refet>=0.5
  - requests>=2.32
  - scipy>=1.15
  - shapely>=2.1
  - tqdm>=4.66
