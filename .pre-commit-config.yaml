# The tools are those of the active environment (pip install -e ".[dev]"), so they are the ones that CI runs.
repos:
  - repo: local
    hooks:
      - {id: ruff, name: ruff, entry: ruff check --fix --force-exclude, language: system, types: [python]}
      - {id: format, name: ruff format, entry: ruff format --force-exclude, language: system, types: [python]}
      - {id: mypy, name: mypy, entry: mypy, language: system, files: ^jaxcal/, pass_filenames: false}
      - {id: layers, name: import-linter, entry: lint-imports, language: system, files: ^jaxcal/, pass_filenames: false}
