site_name: jaxcal
strict: true
use_directory_urls: false  # so that the site also opens from a disk
hooks: [docs/site_layout.py]

theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]

nav:
  - README.md
  - Tutorials:
      - Your own bridges: docs/tutorial.md
      - Your own member: docs/own-member.md
  - docs/glossary.md
  - Using it:
      - docs/inputs.md
      - docs/whole-girder.md
      - docs/bridge-kinds.md
      - docs/bridge.md
      - docs/traffic.md
      - docs/inventory.md
      - docs/rating.md
      - docs/checks.md
      - docs/results.md
      - docs/rows.md
      - docs/scale.md
      - docs/api.md
      - docs/reference.md
  - Trusting it:
      - docs/assumptions.md
      - docs/few-tests.md
      - docs/theory.md
      - docs/validation.md
      - docs/performance.md
  - Changing it:
      - docs/architecture.md
      - CONTRIBUTING.md

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions: [pymdownx.highlight, pymdownx.superfences, toc: {permalink: true}]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            show_root_heading: true
            show_source: false
            show_bases: false
            heading_level: 3
            separate_signature: true
            merge_init_into_class: true
