"""Greek letters and mathematical signs as LaTeX commands, since pdfLaTeX refuses the characters themselves."""

import re
import unicodedata

from tslab.errors.encodings import in_ascii

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi "
    "omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_SIGNS = (
    "∞infty ≤le ≥ge ≠ne ≈approx ∼sim ±pm ×times ·cdot ∇nabla √surd ∑sum ∏prod ∫int ∂partial ℓell →to ←leftarrow "
    "↑uparrow ↓downarrow ∈in ⋯cdots ⊗otimes ∝propto ✓checkmark ✗times •bullet ′prime"
)
_MATHS = (
    {
        unicodedata.lookup(
            f"GREEK {'CAPITAL' if name.istitle() else 'SMALL'} LETTER {name.upper()}".replace("MBD", "MD")
        ): f"\\{name}"
        for name in _GREEK.split()
    }
    | {sign[0]: f"\\{sign[1:]}" for sign in _SIGNS.split()}
    | {"−": "-"}
)
_ACCENTS = {"\u0302": "hat", "\u0304": "bar", "\u0303": "tilde"}
_VERBATIM = r"\\begin\{verbatim\}.*?\\end\{verbatim\}"
_SPECIAL = re.compile(rf"{_VERBATIM}|.[{''.join(_ACCENTS)}]|[^\x00-\x7f]", re.DOTALL)


def _command(match: re.Match[str]) -> str:
    first, rest = match[0][0], match[0][1:]
    if len(rest) > 1:
        return in_ascii(match[0])
    maths, (kind, *_) = _MATHS.get(first), unicodedata.decomposition(first).split() or [""]
    if rest:
        maths = rf"\{_ACCENTS[rest]}{{{maths or first}}}"
    elif kind in ("<super>", "<sub>"):
        plain = unicodedata.normalize("NFKC", first)
        maths = f"{{}}{'^' if kind == '<super>' else '_'}{{{_MATHS.get(plain, plain)}}}"
    return first if maths is None else rf"\ensuremath{{{maths}}}"


def without_unicode_symbols(latex: str) -> str:
    """Letters with accents stay, and so do other scripts, which need XeLaTeX and a font that has them."""
    return _SPECIAL.sub(_command, latex)
