"""Lets pages link to files outside docs/, such as examples, as they can in the repository.

Each such file is copied into the site, under `repository/`. A link to a file that does not exist is
left as it is, so that the strict build reports it.
"""

import os
import re
from pathlib import Path
from typing import Any

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

_COPIES = "repository"
_RELATIVE_LINK = re.compile(r"(?<=\]\()(?![a-z]+:|/)[^)#\s]+")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    docs = Path(config.docs_dir).resolve()
    unread = list(files.documentation_pages())
    while unread:
        page = unread.pop()
        for link in _RELATIVE_LINK.findall(page.content_string):
            target = _target(page, link)
            if (uri := _uri(target, docs)) and uri not in files.src_uris:
                copy = File.generated(config, uri, abs_src_path=str(target))
                files.append(copy)
                if copy.is_documentation_page():
                    unread.append(copy)
    return files


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, **_: Any) -> str:
    docs, folder = Path(config.docs_dir).resolve(), Path(page.file.src_uri).parent

    def in_the_site(link: re.Match[str]) -> str:
        uri = _uri(_target(page.file, link[0]), docs)
        return Path(os.path.relpath(uri, folder)).as_posix() if uri else link[0]

    return _RELATIVE_LINK.sub(in_the_site, markdown)


def _target(page: File, link: str) -> Path:
    assert page.abs_src_path is not None  # every page is read from a file
    return (Path(page.abs_src_path).parent / link).resolve()


def _uri(target: Path, docs: Path) -> str | None:
    """Where a file lies in the site. None if the repository has no such file."""
    if not (target.is_file() and target.is_relative_to(docs.parent)):
        return None
    if target.is_relative_to(docs):
        return target.relative_to(docs).as_posix()
    return f"{_COPIES}/{target.relative_to(docs.parent).as_posix()}"
