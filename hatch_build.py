"""Build hook: compile the translations, and put the templates and the Spanish guides inside the wheel."""

from io import BytesIO
from pathlib import Path
from typing import Any

from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PACKAGES = ("istmo", "portal", "auctions", "settlement", "reports")


def compile_catalogs(root: Path) -> None:
    for source in (path for package in PACKAGES for path in (root / package).rglob("*.po")):
        compiled = BytesIO()
        write_mo(compiled, read_po(BytesIO(source.read_bytes()), locale="es", abort_invalid=True))
        source.with_suffix(".mo").write_bytes(compiled.getvalue())


class Hook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        compile_catalogs(Path(self.root))
        if self.target_name == "wheel" and version != "editable":
            build_data["force_include"][str(Path(self.root, "templates"))] = "portal/templates"
            build_data["force_include"][str(Path(self.root, "docs", "manual"))] = "portal/manual/pages"


if __name__ == "__main__":
    compile_catalogs(Path(__file__).parent)
