"""The functions that `import etcore` offers. They call the same code as the commands."""
