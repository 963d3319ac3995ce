format_version: 1
name: calm
timezone: Europe/Stockholm
synthetic: All of this pack is synthetic.
