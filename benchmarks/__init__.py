"""Each is one command, `python -m benchmarks.NAME DATA [--quick] [--output FOLDER]`.

classes    the paper's results table: its algorithm, hybrid, exact and SCIP
holmberg   71 published facility location instances
ablation   what each part of the hybrid search adds
scale      time and memory from workbook to workbook, and the time of a small run
accuracy   hybrid against known answers and against exact
"""
