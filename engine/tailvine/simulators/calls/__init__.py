"""What runs inside a worker process. It imports little, so that a worker starts quickly."""
