"""`istmo.bundle`: a run's inputs and results in one file, which anyone can repeat."""

from dataclasses import dataclass, field
from pathlib import Path

from istmo.cases import FilePath, path_of
from portal.progress import Progress, silent
from portal.tables.folder import write_folder
from reports.bundles.calc.engines import bundle_of_folder


@dataclass(frozen=True)
class BundleZip:
    """A bundle as a file. `day`, `auction` and `verify` take its `content`."""

    content: bytes = field(repr=False)
    fingerprint: str

    def write(self, file: FilePath) -> Path:
        """Write the zip file, whole or not at all."""
        out = path_of(file)
        write_folder(out.parent, {out.name: self.content})
        return out


def bundle(case: FilePath, *, progress: Progress = silent) -> BundleZip:
    """Run the day or the auction in a folder, and pack it as the portal would, as `istmo bundle` does.

    Guarantee balances stay out of it. Raises `BadInput`, or `RunFailed` if the result fails its own checks.
    """
    packed = bundle_of_folder(path_of(case), progress)
    return BundleZip(packed.zipped(), packed.fingerprint)
