"""JavaScript for anywidget, which loads one module and cannot follow its relative imports."""

import json
import re
from pathlib import Path

_IMPORT = re.compile(r"""^(import\s[^;]*?\sfrom\s+)"(\.\.?/[^"]+)";""", re.MULTILINE)
_LOADER = """
const urls = [];
for (const source of sources) {
  const linked = source.replace(/"module:(\\d+)"/g, (_, at) => JSON.stringify(urls[at]));
  urls.push(URL.createObjectURL(new Blob([linked], { type: "text/javascript" })));
}
const [revive, entry] = await Promise.all([import(urls[0]), import(urls.at(-1))]);
export default revive.patient(entry.default);
for (const url of urls) URL.revokeObjectURL(url);
"""


def bundle(entry: Path) -> str:
    """One module that holds `entry` and all that it imports, and has the same default export."""
    sources: dict[Path, str] = {}  # each after those that it imports

    def place_of(path: Path) -> int:
        if path not in sources:
            source = _IMPORT.sub(
                lambda m: f'{m[1]}"module:{place_of((path.parent / m[2]).resolve())}";',
                path.read_text(encoding="utf-8"),
            )
            sources[path] = f"{source}//# sourceURL={path.name}"
        return list(sources).index(path)

    place_of(Path(__file__).with_name("revive.js"))
    place_of(entry)
    return f"const sources = {json.dumps(list(sources.values()))};{_LOADER}"
