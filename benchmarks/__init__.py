"""Each is one command, `python -m benchmarks.NAME DATA [--quick] [--output FOLDER]`.

tenders    tenders, facility location and quote terms, from workbook to workbook
race       hybrid beside plain HiGHS on the textbook formulation
release    this checkout beside an earlier one, which is a further argument
classes    the paper's results table: its algorithm, hybrid, exact and SCIP
ablation   what each part of the hybrid search adds
scale      time and memory from workbook to workbook, and the time of a small run
accuracy   hybrid against known answers and against exact
"""

import warnings

# A false bound fails a benchmark. Its words match it, as an earlier release lacks the class.
warnings.filterwarnings("error", "A lower bound of .* is above a valid plan", RuntimeWarning)
