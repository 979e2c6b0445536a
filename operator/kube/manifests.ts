/** The client library's models as plain data. It declares them as classes, though nothing ever constructs one. */
import type * as models from '@kubernetes/client-node';

type Plain<Model> = Model extends (infer Item)[]
  ? Plain<Item>[]
  : Model extends Date
    ? string
    : Model extends object
      ? { [Field in keyof Model]: Plain<Model[Field]> }
      : Model;

export type V1Affinity = Plain<models.V1Affinity>;
export type V1Container = Plain<models.V1Container>;
export type V1EnvVar = Plain<models.V1EnvVar>;
export type V1NodeSelectorTerm = Plain<models.V1NodeSelectorTerm>;
export type V1ObjectMeta = Plain<models.V1ObjectMeta>;
export type V1Pod = Plain<models.V1Pod>;
export type V1PodSpec = Plain<models.V1PodSpec>;
export type V1Volume = Plain<models.V1Volume>;
export type V1VolumeMount = Plain<models.V1VolumeMount>;
