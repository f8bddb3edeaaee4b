export type { PrismaWhereOptions } from './fields.js';
export { prismaWhere } from './prisma-where.js';
