"""LaTeX as MathML, which browsers typeset without scripts or fonts from outside."""

from functools import lru_cache
from pathlib import Path

from latex2mathml.converter import convert

from gains_cli.errors import UsageError
from gains_cli.render.pages import html_page

_NAMESPACE = ' xmlns="http://www.w3.org/1998/Math/MathML"'


@lru_cache(maxsize=1024)
def mathml(latex: str, is_block: bool = True) -> str:
    """Return a ``math`` element.

    Raises:
        UsageError: the formula cannot be read.
    """
    try:
        return str(convert(latex, display="block" if is_block else "inline")).replace(_NAMESPACE, "")
    except Exception as error:  # the converter's errors have no common class
        raise UsageError(f"The formula '{latex}' cannot be typeset. Mend it in the template.") from error


def typeset_page(markdown: str, overrides: Path | None = None) -> str:
    """Return ``pages.html_page`` with its formulas typeset."""
    return html_page(markdown, overrides, math=mathml)
