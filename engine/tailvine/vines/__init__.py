"""Regular vines: their structure, and the transforms that they define."""
