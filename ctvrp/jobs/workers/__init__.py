"""The one way to run work in another process. Local jobs and engines both take it.

A `Task` borrows a warm `Worker` from a `Pool`, and holds it to a time limit. The worker is a program,
`guard`, whose child is `serving` what comes over the `wire`. Three promises hold: a worker that is
stopped takes its children with it, a script needs no `__main__` guard, and nothing is left when the
parent is killed. No library that we tried keeps them all. With loky 3.7 and Pebble 5.2, a busy worker
and its children outlive a parent that is killed. loky has no time limit for one task. Pebble's leaves
the children running, and it either forks the caller or runs the caller's script again.
"""
