"""Hand out a lesson and grade a class. See docs/grading.md.

Assigning: master -> handout -> assignment. Grading: submissions -> reading -> plan -> supervisor -> scoring ->
marks, results and pages. `commands` joins them up.

Each supervisor watches a `runner` process, where `engine` has nbgrader execute and score the plan. `launcher` gives
nbgrader a new `kernel` for each run, and `judging` is what the test cells call inside it.
"""
