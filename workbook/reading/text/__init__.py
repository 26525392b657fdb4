"""What a piece of text means: a name, a heading, a number or a currency."""
