"""Speed, memory and quality, each beside a peer or a baseline. docs/benchmarks.md has the commands."""
