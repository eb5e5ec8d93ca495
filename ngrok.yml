# Publishes PORT: the webhook, the health checks and the API behind keys. Never add CONSOLE_PORT.
# --config replaces ngrok's own file, so give the account's token in NGROK_AUTHTOKEN:
#   ngrok start kontor --config ngrok.yml
version: 3
endpoints:
  - name: kontor
    # With your account's fixed domain here, Meta's callback URL outlives a restart.
    # url: https://your-name.ngrok-free.app
    upstream:
      url: 8000
