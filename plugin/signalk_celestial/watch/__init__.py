"""The GNSS watch: each round's verdict, the DR between fixes, and the notifications that say so."""
