# For platforms without the DOLFINx wheel. This route is untested.
#   conda env create -f environment.yml && conda activate wavestrain && pip install --no-deps .
name: wavestrain
channels: [conda-forge]
dependencies:
  - python>=3.12
  - fenics-dolfinx>=0.11,<0.12
  - petsc4py
  - c-compiler
  - capytaine>=3
  - distributed
  - filelock
  - python-gmsh
  - meshio
  - netcdf4
  - numba
  - numpy>=2
  - openpyxl
  - pint
  - pip
  - platformdirs
  - plotly>=6
  - pluggy
  - psutil
  - pydantic>=2.10
  - rich
  - ruamel.yaml
  - scipy>=1.15
  - setuptools
  - threadpoolctl
  - typer
  - xarray
  - pip: [foamlib, rainflow, raschii>=2]
