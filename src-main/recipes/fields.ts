// The fields that a step may have: those of any form, and those that only a recipe can fill.
import { z } from 'zod';
import { regionSetSchema } from '../analysis/regions/model.js';
import { defineField, type Details, type Field, optional, textField } from '../schema/field.js';
import { pathSchema } from '../schema/path.js';

export * from '../schema/field.js';

export const MAX_SPECTRA = 2000;

/** A label image's path, or regions drawn on the recipe's input. */
export const labelsSchema = z.union([pathSchema, regionSetSchema], {
  error: 'expected the path of a label image, or drawn regions',
});
export type LabelsValue = z.output<typeof labelsSchema>;

const listedSpectraSchema = z
  .object({
    names: z.array(z.string()).min(1).max(MAX_SPECTRA),
    /** Physical values, with null where one is missing. */
    values: z.array(z.array(z.number().nullable())),
    wavelengthsNm: z.array(z.number()).optional(),
    fwhmNm: z.array(z.number()).optional(),
    /** Where they came from, for the record. */
    from: z.string().optional(),
  })
  .refine(
    ({ names, values, wavelengthsNm }) =>
      names.length === values.length &&
      values.every(({ length }) => length === (wavelengthsNm ?? values[0]).length),
    'each name needs one spectrum, with a value for each wavelength',
  );
export type ListedSpectra = z.output<typeof listedSpectraSchema>;

/** A file of spectra, the means of labelled classes, or the spectra themselves. */
const spectraSchema = z.union(
  [pathSchema, z.object({ meansOf: labelsSchema }), listedSpectraSchema],
  {
    error: 'expected the path of a spectra file, class means, or listed spectra',
  },
);
export type SpectraValue = z.output<typeof spectraSchema>;

export const labelsField = (details: Details): Field<LabelsValue> =>
  defineField({ kind: 'labels', ...details }, labelsSchema);

export const spectraField = (details: Details): Field<SpectraValue> =>
  defineField({ kind: 'spectra', ...details }, spectraSchema);

/** Names an earlier result, for `context.earlier`. The window offers them as a list. */
export const earlierField = (
  details: Details,
): Field<string | undefined> & { isEarlier: true } => ({
  ...optional(
    textField({
      placeholder: 'the input, corrected',
      note: '"input", or an earlier step such as "snv"; "snv#1" is the first of several.',
      ...details,
    }),
  ),
  isEarlier: true,
});
