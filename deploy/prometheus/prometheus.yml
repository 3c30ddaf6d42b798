# A sample: scrapes a pair of stations. Make the token with
#   spanwatch token create prometheus --role viewer > /etc/prometheus/spanwatch.token
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: spanwatch
    scheme: https
    authorization:
      credentials_file: /etc/prometheus/spanwatch.token
    static_configs:
      - targets: ["south.example:8080", "north.example:8080"]
