"""The paper's results, as Hypothesis tests: `pytest properties`."""
