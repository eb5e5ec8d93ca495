// The least that a webhook on Express can do: check the signature and answer. It stores nothing.
import express from 'express';
import { hasValidSignature } from '../dist/adapters/whatsapp/signature.js';

const { PORT, WHATSAPP_APP_SECRET } = process.env;

express()
  .disable('x-powered-by')
  .post('/webhook', express.raw({ type: 'application/json' }), (request, response) => {
    const isSigned = hasValidSignature(request.body, request.get('x-hub-signature-256'), WHATSAPP_APP_SECRET);
    response.writeHead(isSigned ? 200 : 401, { 'Content-Length': 0 }).end();
  })
  .listen(PORT, '127.0.0.1', () => console.log('Express is running.'));
