# Prometheus's alert rules for Istmo, scraped as the job `istmo`. docs/monitoring.md describes them.
# Every web process gives the same figures, so each rule takes the worst and alerts once.
groups:
  - name: istmo
    rules:
      - alert: IstmoDown
        expr: absent(up{job="istmo"} == 1)
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: El portal no responde. Siga docs/manual/guardia.md.

      - alert: IstmoNoDatabase
        expr: min(istmo_database_up) == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: El portal no llega a su base de datos y no recibe archivos. Ejecute istmo doctor.

      - alert: IstmoNoBroker
        expr: min(istmo_broker_up) == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: Redis no responde y no inicia ninguna tarea. Inícielo.

      - alert: IstmoNoWorker
        expr: max(istmo_worker_silence_seconds) > 120
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: Ningún proceso de trabajo da señal de vida. Inicie worker y beat.

      - alert: IstmoJobWaiting
        expr: max(istmo_job_wait_seconds) > 300
        labels: { severity: warning }
        annotations:
          summary: Una tarea lleva más de 5 minutos en espera. Vea qué la precede.

      - alert: IstmoGatePassedNoRun
        expr: max by (day) (istmo_day_without_run_seconds) > 900
        labels: { severity: critical }
        annotations:
          summary: La recepción del {{ $labels.day }} cerró y no hay corrida. Ejecútela desde el tablero del día.

      - alert: IstmoDayNotPublished
        expr: max by (day) (istmo_day_unpublished_seconds) > 3 * 3600
        labels: { severity: critical }
        annotations:
          summary: El {{ $labels.day }} sigue sin publicar 3 horas después del cierre. Revíselo y publíquelo.

      - alert: IstmoMailWaiting
        expr: max(istmo_mail_wait_seconds) > 1800
        labels: { severity: warning }
        annotations:
          summary: Los avisos no salen por correo. Ejecute istmo doctor --mail-to DIRECCIÓN.

      - alert: IstmoDiskFilling
        expr: min(istmo_disk_free_bytes) < 5e9
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: Quedan menos de 5 GB para los archivos. Amplíe el disco.

      - alert: IstmoBackupOld
        expr: max(istmo_backup_age_seconds) > 26 * 3600
        labels: { severity: warning }
        annotations:
          summary: No hay un respaldo de las últimas 26 horas. Ejecute istmo backup.
