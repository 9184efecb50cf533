import { asObject, asText, type JsonObject, pick } from '../model/json.js';
import type { Address } from '../model/resource.js';
import { NOT_FOUND, tolerate } from '../octopus/tolerate.js';
import type { LiveDocuments } from './live-documents.js';

/** The owner's icon or uploaded image. Nothing when it shows Octopus's stock image. */
export async function readLogo(documents: LiveDocuments, owner: Address): Promise<JsonObject | undefined> {
  const document = documents.routes.require(owner);
  if (asObject(document.Icon).Id) return { Icon: pick(asObject(document.Icon), ['Id', 'Color']) };

  // The link's cache key is the server's version for the stock image, and something else for an upload.
  const cacheKey = /[?&]cb=([^&]+)/.exec(asText(asObject(document.Links).Logo))?.[1];
  const isStock = !cacheKey || cacheKey === documents.routes.facts.version || /^\d{4}\.\d+\.\d+$/.test(cacheKey);
  if (isStock || document.CommunityActionTemplateId) return undefined;
  const image = await tolerate([NOT_FOUND], documents.client.bytes(`${documents.routes.document(owner)}/logo`));
  return image && { ContentType: image.contentType.split(';')[0], Image: image.data.toString('base64') };
}
