"""What release 0.1.0 (commit 3649bae) promised. Add to these tests; change none to suit the code.

They use public names alone, and pass on that commit too. It wrote the files in `stored/`, other than
the table of claims, so never write those anew.
"""
