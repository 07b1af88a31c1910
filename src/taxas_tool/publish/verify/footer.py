"""The footer that every release prints on each page: the code, then `N / COUNT`."""

import re

from taxas.language import Bilingual, bilingual, bilingual_plural
from taxas_tool.publish.verify.pages import Page


def footer(page: Page, code: str) -> re.Match[str] | None:
    """Find the footer in a page's text. Its groups are the page's `number` and the `count` of pages."""
    # A long name for the version takes the footer to a second line.
    found = list(re.finditer(rf"{code}(?:.*\n)??.*?\s(?P<number>\d+) / (?P<count>\d+)", page.text))
    return found[-1] if found else None


def page_count(pages: list[Page], code: str) -> int:
    """Return how many pages the first footer says that there are."""
    for page in pages:
        if found := footer(page, code):
            return int(found["count"])
    return len(pages)


def too_few_pages(found: int, original: int) -> Bilingual:
    return bilingual_plural(
        "the file has {count} page where the original has {original}",
        "the file has {count} pages where the original has {original}",
        found,
        original=original,
    )


def footer_faults(pages: list[Page], code: str) -> list[Bilingual]:
    """Name the first thing wrong with the footers."""
    count = page_count(pages, code)
    footers = {page.number: footer(page, code) for page in pages[:count]}
    if without_code := [str(number) for number, found in footers.items() if found is None]:
        return [
            bilingual_plural(
                "the attached record has code {code}, missing from page {pages}",
                "the attached record has code {code}, missing from pages {pages}",
                len(without_code),
                code=code,
                pages=", ".join(without_code),
            )
        ]
    for number, found in footers.items():
        if found and found.groups() != (str(number), str(count)):
            return [
                bilingual(
                    "page {page} is numbered {number} / {count}",
                    page=number,
                    number=found["number"],
                    count=found["count"],
                )
            ]
    if len(pages) < count:
        return [too_few_pages(len(pages), count)]
    return []
