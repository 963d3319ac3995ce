# `make docs` builds the manual into build/site. Neither the build nor the pages need the internet.
site_name: cosim
site_description: Couples a zonal power market with a hydrogen supply chain.
site_dir: build/site
use_directory_urls: false  # so that the pages also open straight from the disk
exclude_docs: /hooks/
not_in_nav: /repository/

theme:
  name: material
  font: false  # web fonts would be fetched from the internet
  palette: {primary: blue grey, accent: blue}
  features: [content.code.copy, navigation.footer]
extra_css: [styles/manual.css]

# With --strict, each of these warnings fails the build.
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

hooks:
  - docs/hooks/command_reference.py
  - docs/hooks/formulas.py
  - docs/hooks/outside_links.py

markdown_extensions:
  - def_list
  - tables
  - toc: {permalink: true, toc_depth: 3}
  - pymdownx.highlight
  - pymdownx.superfences

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            extensions: [docs/hooks/docstrings.py]
            docstring_style: null
            filters: ["!^_"]
            heading_level: 3
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_if_no_docstring: true
            show_labels: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false

nav:
  - Home: index.md
  - Tutorials:
      - Getting started: getting-started.md
      - From today's plants to a decision: planning.md
      - Add your country: add-your-country.md
  - How-to guides:
      - Import public data: importing.md
      - Use a PyPSA network: pypsa.md
      - Include existing plants: places.md
      - Work out ranges and cash flows: money.md
      - Test alternatives and outages: alternatives.md
      - Plan for several years: years.md
      - Run sweeps and stress tests: sweeps.md
      - Make maps and reports: maps-and-reports.md
      - Compare delivery pathways: pathways.md
      - Cost a hydrogen store: storage-cost.md
      - Size a fleet's depot: depot.md
      - Upgrade: upgrading.md
  - The mathematics:
      - The loop: loop.md
      - The optimisation problem: mathematics.md
      - The hydrogen chain: model.md
      - The power market: market.md
      - Demand, stations and roads: demand.md
      - The method and its proof: method.md
  - Evidence:
      - The audit: audit.md
      - Validation: validation.md
      - The three other studies: validation-studies.md
      - The backcast: backcast.md
      - Benchmarks: benchmarks.md
  - Reference:
      - Commands: commands.md
      - The Python interface: api.md
      - Scenario keys: scenario.md
      - Packs: packs.md
      - Input files: files.md
      - Results: results.md
      - Bundled data: data.md
      - Glossary: glossary.md
      - References: references.md
  - Development:
      - Contributing: repository/CONTRIBUTING.md
      - Architecture: architecture.md
