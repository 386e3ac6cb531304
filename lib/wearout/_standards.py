"""What counts as evidence and as a saving, for lifetimes and for repair histories alike."""

# A lead in AIC that counts as clear: a likelihood ratio of 7.4, close to the 6.8 at which a
# 95% likelihood-ratio interval ends.
CLEAR_LEAD = 4
# With fewer failures than this, no model is tested and no flexible one is tried.
FEW_FAILURES = 10
# The p-value below which a test is said to find something.
SIGNIFICANT = 0.05
# The least saving for which replacement is said to pay.
LEAST_SAVING = 0.001
# The extra cost, by the curve that assumes no family, at which a model that fails its test is
# overruled.
TOO_DEAR = 0.03
