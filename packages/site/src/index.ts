export { DEFAULT_SITE } from './default-site.ts';
export { FENCE_CAUSE, MARKDOWN_FENCE, pastedCause } from './pasted-text.ts';
export { type SiteDescription, siteSchema, unitName } from './schema.ts';
export { descriptionOf, makeSite, readSite, type Site, siteText, type Unit, unitsOf } from './site.ts';
export { checkValue, DescriptionError, type Place, pathOf, readYaml } from './yaml-file.ts';
