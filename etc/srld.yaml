# srld's configuration; srld.yaml(5) has every key.
# After a change: srld --check-config && systemctl reload srld

database: /var/lib/srld/history.db

# Alert when a topology is sure to survive fewer link failures than this.
threshold: 1

# Where the topologies are: GraphML, Matrix Market, YAML or JSON files, or SQLite tables.
sources:
  - directory: /var/lib/srld/topologies
  # - sqlite: /srv/inventory.db
  #   table: links

# Settings for some topologies. The first match applies.
topologies:
  # - match: "plant-*"
  #   threshold: 2
  #   hold: 30s
  #   controllers: "plc*"

# Alerts always go to the journal, and also to these. Try them with srld --test-alert.
alerts:
  # - exec: [/usr/local/bin/page, --urgent]
  # - webhook: https://example.org/hook
  #   token_file: /etc/srld.token
  # - alertmanager: http://localhost:9093

# A Prometheus text file, for node_exporter.
# metrics: /var/lib/srld/srld.prom
