"""A MkDocs hook that lays the site out like the repository, so that one relative link serves in both."""

from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

PUBLISHED = ("*.md", "LICENSE", "docs/*.md", "docs/*.svg", "docs/*.png", "conf/**/*.*", "experiments/**/*.*")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    root = Path(config.docs_dir).parent
    paths = [path for pattern in PUBLISHED for path in root.glob(pattern) if "__pycache__" not in path.parts]
    own = [File(path.relative_to(root).as_posix(), str(root), config.site_dir, False) for path in paths]
    return Files([*(file for file in files if file.src_dir != config.docs_dir), *own])
