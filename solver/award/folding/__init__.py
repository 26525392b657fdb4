"""Each way of buying, folded into pieces whose figures are linear."""
