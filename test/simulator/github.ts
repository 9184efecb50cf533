import { randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import { GITHUB_ISSUER, signIdToken } from './id-tokens.js';
import { listen } from './loopback.js';

export const DEFAULT_SUBJECT = 'repo:example/shop:ref:refs/heads/main';

/** GitHub's ID-token endpoint, as @actions/core calls it. */
export async function startIdTokenEndpoint({ subject = DEFAULT_SUBJECT, issuer = GITHUB_ISSUER } = {}) {
  const requestToken = randomUUID();
  const issued: { audience: string; token: string }[] = [];
  const { port, close } = await listen(
    createServer((request, response) => {
      if (request.headers.authorization !== `Bearer ${requestToken}`) return void response.writeHead(401).end();
      const audience =
        new URL(request.url, 'http://localhost').searchParams.get('audience') ?? 'https://github.com/example';
      const token = signIdToken({ iss: issuer, sub: subject, aud: audience });
      issued.push({ audience, token });
      response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify({ value: token }));
    }),
  );
  /** What `id-token: write` gives a job. The toolkit appends `&audience=`, so the URL has a query already. */
  const env = {
    ACTIONS_ID_TOKEN_REQUEST_URL: `http://127.0.0.1:${port}/token?api-version=2.0`,
    ACTIONS_ID_TOKEN_REQUEST_TOKEN: requestToken,
  };
  return { env, issuer, subject, issued, close };
}
