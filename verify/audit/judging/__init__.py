"""From a case to a finding: gathering evidence, the verdict, and its likely causes."""
