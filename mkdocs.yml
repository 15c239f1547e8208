site_name: womba
site_description: A design optimiser for Darrieus vertical-axis turbines
site_dir: build/manual
use_directory_urls: false
hooks: [docs/site.py]

# Pages are named by their paths in the project; see docs/site.py.
nav:
  - README.md
  - Design a rotor:
      - docs/tutorial.md
      - docs/campaigns.md
      - docs/choosing.md
      - docs/problems.md
      - docs/shapes.md
      - docs/reports.md
      - docs/exports.md
  - Match a generator: docs/turbine.md
  - Check a structure: docs/structure.md
  - Bring data and calibrate: docs/inputs.md
  - Run a study:
      - results/README.md
      - Solidity: results/solidity/README.md
      - Spanwise chord: results/spanwise-chord/README.md
      - The first run: results/solidity-design/README.md
      - A rotor for a site: results/site-design/README.md
      - Pitch round the turn: results/pitch-cycle/README.md
      - The papers' models: results/models/README.md
      - docs/python.md
  - Reference:
      - Keys, metrics and commands: docs/reference.md
      - Python API: docs/api.md
      - docs/models.md
      - docs/validation.md
      - docs/performance.md
      - docs/upgrading.md
      - Airfoil tables: womba/_airfoils/data/README.md
  - Contribute:
      - CONTRIBUTING.md
      - docs/architecture.md

# With --strict, each of these stops the build.
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: readthedocs
  highlightjs: false    # which the pages would have to fetch
  navigation_depth: 3
extra_css: [docs/site.css]

markdown_extensions:
  - pymdownx.superfences
  - toc:
      permalink: true

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: numpy
            docstring_section_style: list
            filters: ["!^_", "!^model_"]
            inherited_members: true
            heading_level: 2
            show_bases: false
            show_root_heading: true
            show_source: false
