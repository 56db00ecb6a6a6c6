import { pathSum, realRing, RingMatrix } from 'pathsum';

export const inverse = pathSum(RingMatrix.fromRows(realRing, [[4]])).entry(0, 0);
