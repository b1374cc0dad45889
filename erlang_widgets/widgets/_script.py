"""JavaScript for anywidget, which loads one module and cannot follow its relative imports."""

import re
from base64 import b64encode
from pathlib import Path

_IMPORT = re.compile(r"""^(import\s[^;]*?\sfrom\s+)"(\.\.?/[^"]+)";""", re.MULTILINE)


def bundle(entry: Path) -> str:
    """The module `entry`, with each file that it imports written into it as a data URL."""

    def inline(match: re.Match[str]) -> str:
        path = entry.parent / match[2]
        source = f"{bundle(path)}\n//# sourceURL={path.name}"
        return f'{match[1]}"data:text/javascript;base64,{b64encode(source.encode()).decode()}";'

    return _IMPORT.sub(inline, entry.read_text(encoding="utf-8"))
