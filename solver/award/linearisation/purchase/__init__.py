"""One purchase: awards on one row of a quote, mixes of packs, and surplus."""
