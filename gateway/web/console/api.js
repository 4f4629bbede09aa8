// The admin API. The token is kept for as long as the tab is open.

const PATIENCE_MS = 5000;
const NO_ANSWER = "The gateway does not answer";

export class ApiError extends Error {
  /** The status is 0 if no answer came. */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

export const token = {
  get: () => sessionStorage.getItem("token"),
  set: (value) => sessionStorage.setItem("token", value),
  forget: () => sessionStorage.removeItem("token"),
};

/** A header carries bytes, one to a character. */
const asBytes = (text) => String.fromCharCode(...new TextEncoder().encode(text));

async function request(method, path, body) {
  let response, data;
  try {
    response = await fetch(path, {
      method,
      headers: { Authorization: `Bearer ${asBytes(token.get())}` },
      body: body && JSON.stringify(body),
      signal: AbortSignal.timeout(PATIENCE_MS),
    });
    data = await response.json();
  } catch {
    throw new ApiError(0, NO_ANSWER);
  }
  if (!response.ok) throw new ApiError(response.status, data.error);
  return { data, next: response.headers.get("Link")?.match(/<\/(.*?)>/)[1] };
}

export async function call(method, route, body) {
  return (await request(method, `v1/${route}`, body)).data;
}

/** Follows the pages until it has enough rows. */
export async function list(route, query = {}, enough = Infinity) {
  const rows = [];
  let path = `v1/${route}?${new URLSearchParams(query)}`;
  while (path && rows.length < enough) {
    const page = await request("GET", path);
    rows.push(...page.data);
    path = page.next;
  }
  return rows;
}
