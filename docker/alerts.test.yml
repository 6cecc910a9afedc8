# promtool test rules docker/alerts.test.yml
rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - name: a sound portal raises nothing, even with one of two web servers down
    interval: 1m
    input_series:
      - { series: 'up{job="istmo", instance="a"}', values: 1x20 }
      - { series: 'up{job="istmo", instance="b"}', values: 0x20 }
      - { series: istmo_database_up, values: 1x20 }
      - { series: istmo_broker_up, values: 1x20 }
      - { series: istmo_worker_silence_seconds, values: 14x20 }
      - { series: istmo_job_wait_seconds, values: 299x20 }
      - { series: istmo_mail_wait_seconds, values: 10x20 }
      - { series: istmo_disk_free_bytes, values: 6000000000x20 }
      - { series: istmo_backup_age_seconds, values: 90000x20 }
    promql_expr_test:
      - { expr: ALERTS, eval_time: 20m, exp_samples: [] }

  - name: the workers stop at minute 0, and a job waits
    interval: 1m
    input_series:
      - { series: 'istmo_worker_silence_seconds{instance="a"}', values: 0+60x10 }
      - { series: 'istmo_worker_silence_seconds{instance="b"}', values: 0+60x10 }
      - { series: istmo_job_wait_seconds, values: 0+60x10 }
    alert_rule_test:
      - { alertname: IstmoNoWorker, eval_time: 3m }
      - alertname: IstmoNoWorker
        eval_time: 4m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: Ningún proceso de trabajo da señal de vida. Inicie worker y beat. }
      - { alertname: IstmoJobWaiting, eval_time: 5m }
      - alertname: IstmoJobWaiting
        eval_time: 6m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: Una tarea lleva más de 5 minutos en espera. Vea qué la precede. }

  - name: the gate passes at minute 0, the run starts at minute 20, and the day is published at minute 190
    interval: 1m
    input_series:
      - { series: 'istmo_day_without_run_seconds{day="2021-01-15"}', values: 0+60x19 stale }
      - { series: 'istmo_day_unpublished_seconds{day="2021-01-15"}', values: 0+60x189 stale }
    alert_rule_test:
      - { alertname: IstmoGatePassedNoRun, eval_time: 15m }
      - alertname: IstmoGatePassedNoRun
        eval_time: 16m
        exp_alerts:
          - exp_labels: { severity: critical, day: "2021-01-15" }
            exp_annotations:
              summary: La recepción del 2021-01-15 cerró y no hay corrida. Ejecútela desde el tablero del día.
      - { alertname: IstmoGatePassedNoRun, eval_time: 20m }
      - { alertname: IstmoDayNotPublished, eval_time: 180m }
      - alertname: IstmoDayNotPublished
        eval_time: 181m
        exp_alerts:
          - exp_labels: { severity: critical, day: "2021-01-15" }
            exp_annotations:
              summary: El 2021-01-15 sigue sin publicar 3 horas después del cierre. Revíselo y publíquelo.
      - { alertname: IstmoDayNotPublished, eval_time: 190m }

  - name: everything else fails, and there has never been a worker or a backup
    interval: 1m
    input_series:
      - { series: 'up{job="istmo"}', values: 0x10 }
      - { series: istmo_database_up, values: 0x10 }
      - { series: istmo_broker_up, values: 0x10 }
      - { series: istmo_worker_silence_seconds, values: Inf Inf Inf Inf Inf Inf Inf }
      - { series: istmo_mail_wait_seconds, values: 1801x10 }
      - { series: istmo_disk_free_bytes, values: 4000000000x10 }
      - { series: istmo_backup_age_seconds, values: Inf Inf Inf Inf Inf Inf Inf }
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 6m
        exp_samples:
          - { labels: '{alertname="IstmoDown"}', value: 1 }
          - { labels: '{alertname="IstmoNoDatabase"}', value: 1 }
          - { labels: '{alertname="IstmoNoBroker"}', value: 1 }
          - { labels: '{alertname="IstmoNoWorker"}', value: 1 }
          - { labels: '{alertname="IstmoMailWaiting"}', value: 1 }
          - { labels: '{alertname="IstmoDiskFilling"}', value: 1 }
          - { labels: '{alertname="IstmoBackupOld"}', value: 1 }
