"""The code behind bench/run and bench/speed. It builds on the tests' harness."""
