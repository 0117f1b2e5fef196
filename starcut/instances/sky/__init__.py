"""From a list of targets and a site to a stars instance. Needs the extra `sky`."""
