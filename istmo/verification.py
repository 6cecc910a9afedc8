"""`istmo.verify`: a published run, repeated from its bundle."""

from collections.abc import Iterable
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Literal

from istmo.cases import FilePath, bundle_source
from portal.exact import usd
from portal.progress import Progress, silent
from portal.text import Text
from reports.bundles.calc.format import Bundle, read_bundle

if TYPE_CHECKING:
    from reports.bundles.calc.verification import BundleCheck


class Verification:
    """Whether a bundle's inputs give its results. It is true only if `status` is `identical`."""

    status: Literal["identical", "corrected", "differs"]
    """`corrected`: an earlier release made the bundle, and corrections since then account for every difference."""
    differences: list[str]
    """Each hash or figure that differs for no known reason."""
    corrections: list[str]
    """The names of the corrections that move figures."""
    moved: list[str]
    """Each figure that they move."""
    money_usd: dict[str, Decimal]
    """What each agent, area or bid pays more after those corrections; negative if it pays less."""
    notes: list[str]
    """What is no difference, such as another version of a library."""
    fingerprint: str
    manifest: dict[str, Any]
    """`bundle.json`."""

    def __init__(self, bundle: Bundle, verdict: "BundleCheck", language: str) -> None:
        from reports.bundles.calc.corrections.attribution import money_moved

        def said(texts: Iterable[Text]) -> list[str]:
            return [text.in_language(language) for text in texts]

        figures = [figure for group in verdict.corrected for figure in group.figures]
        self.status = "differs" if verdict.differences else "corrected" if verdict.corrected else "identical"
        self.differences, self.moved, self.notes = said(verdict.differences), said(figures), said(verdict.notes)
        self.corrections = sorted({each.name for group in verdict.corrected for each in group.corrections})
        self.money_usd = {payer: usd(cents) for payer, cents in money_moved(figures).items()}
        self.fingerprint, self.manifest, self._verdict = bundle.fingerprint, bundle.manifest, verdict

    def __bool__(self) -> bool:
        return self.status == "identical"

    def __repr__(self) -> str:
        return f"<Verification: {self.status}. Differences: {len(self.differences)}. Corrected: {len(self.moved)}>"


def verify(
    bundle: FilePath | bytes, fingerprint: str = "", *, language: str = "en", progress: Progress = silent
) -> Verification:
    """Repeat a published day or auction, and compare every hash and figure, as `istmo verify` does.

    With the `fingerprint` that the portal shows, any other bundle differs. Raises `BadInput` if it is no bundle.
    """
    read = read_bundle(*bundle_source(bundle))
    # The engines load slowly, and a bad file needs none.
    from reports.bundles.calc import verification

    return Verification(read, verification.verify(read, fingerprint, progress), language)
