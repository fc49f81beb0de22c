declare const baseUrl: string;
declare const token: string;
declare const agentId: string;
declare const aiProviderId: string;
declare const agentToken: string;
declare const supportToken: string;
declare const userId: string;
declare const familyId: string;

declare const elva: import('@turnwise/sdk/elva').Elva;
declare const soat: import('@turnwise/sdk/soat').Soat;
declare const velents: import('@turnwise/sdk/velents').Velents;
declare const domus: import('@turnwise/sdk/domus').Domus;
