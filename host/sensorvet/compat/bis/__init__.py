"""The released paths and names of `bis`."""

MOVED = {
    "bis.lda": ("detection.lda",),
}
