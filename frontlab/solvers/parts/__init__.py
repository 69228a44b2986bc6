"""What several solvers share: starts, directions, line searches, penalties."""
