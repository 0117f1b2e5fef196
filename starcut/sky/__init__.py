"""Planning a run: from targets and a site to a stars instance, and planning again."""
