"""What `ddrcheck kit` hands out, for writing snapshots from other languages."""
