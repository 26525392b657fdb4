"""Each is one command, `python -m benchmarks.NAME DATA [--quick] [--output FOLDER]`.

tenders        tenders, facility location and quote terms, from workbook to workbook
rules          award rules and packages, also beside plain HiGHS
needs          stock lists with packs, alternates and minimum order values
deliveries     shared deliveries, also beside plain HiGHS
simulation     the advised stock policies, day by day
history        how often reorder points from a history cover later lead times
with_products  the proven gaps where a BOM ties the orders together
race           hybrid beside plain HiGHS on the textbook formulation
release        the solver beside the last release
waits, page    the buyer's wait beside the last release, whose folder is a further argument
classes        the paper's results table: its algorithm, hybrid, exact and SCIP
ablation       what each part of the hybrid search adds
scale          time and memory from workbook to workbook
accuracy       hybrid against known answers and against exact
"""

import warnings

# A false bound fails a benchmark. Its words match it, as an earlier release lacks the class.
warnings.filterwarnings("error", "A lower bound of .* is above a valid plan", RuntimeWarning)
