"""The ways of treating drift, as tables spell them and as the report words them."""

VARIANTS = {
    "none": "no detrending",
    "trial": "trial-level detrending",
    "cycle": "cycle-level detrending",
    "aerial": "aerial-phase drift removal",
    "adjusted": "adjusting for time in the model",
}
