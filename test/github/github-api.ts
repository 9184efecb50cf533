import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

const BOT = { login: 'github-actions[bot]', type: 'Bot' };
export const TOKEN = 'ghs_workflowToken0123456789';

const MAX_BODY = 65_536;

/**
 * The comments of pull request 7 in acme/shop, as GitHub's REST API serves them.
 * https://docs.github.com/en/rest/issues/comments
 */
export async function startGitHub() {
  const github = {
    url: '',
    comments: [],
    requests: [],
    /** Who the token belongs to. */
    user: BOT,
    /** A status that answers every write, or `never`. */
    refusal: undefined,
    add(body: string, user) {
      github.comments.push({ id: 1000 + github.comments.length, body, user });
      return github.comments.at(-1);
    },
  };

  function list(url: URL) {
    const size = Math.min(100, Number(url.searchParams.get('per_page') ?? 30));
    const page = Number(url.searchParams.get('page') ?? 1);
    url.searchParams.set('page', String(page + 1));
    const headers = page * size < github.comments.length ? { link: `<${url}>; rel="next"` } : {};
    return [200, github.comments.slice((page - 1) * size, page * size), headers];
  }

  async function answer(request) {
    const url = new URL(request.url, github.url);
    const route = `${request.method} ${url.pathname}`;
    const forbidden = { message: 'Resource not accessible by integration' };
    github.requests.push(route);
    if (request.headers.authorization !== `token ${TOKEN}`) return [401, { message: 'Bad credentials' }];
    if (route === 'GET /user') return github.user === BOT ? [403, forbidden] : [200, github.user];
    if (route === 'GET /repos/acme/shop/issues/7/comments') return list(url);
    if (github.refusal) return github.refusal === 'never' ? new Promise(() => {}) : [github.refusal, forbidden];

    const { body } = await json(request);
    if (body.length > MAX_BODY) return [422, { message: 'Body is too long' }];
    if (route === 'POST /repos/acme/shop/issues/7/comments') return [201, github.add(body, github.user)];
    const comment = github.comments.find(({ id }) => route === `PATCH /repos/acme/shop/issues/comments/${id}`);
    return comment ? [200, Object.assign(comment, { body })] : [404, { message: 'Not Found' }];
  }

  const server = createServer(async (request, response) => {
    const [status, body, headers] = await answer(request);
    response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(body));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => server.close().closeAllConnections());
  github.url = `http://127.0.0.1:${server.address().port}`;
  return github;
}
