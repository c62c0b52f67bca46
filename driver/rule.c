#include "driver/rule.h"

#include <errno.h>
#include <strings.h>

bool rule_applies(const struct rule *rule, bool kms)
{
	return rule->flags & (kms ? RULE_FOR_KMS : RULE_FOR_ADF);
}

const struct rule *rule_from_name(const char *name)
{
	char dashed[32] = "";

	for (size_t i = 0; name[i] != '\0' && i + 1 < sizeof(dashed); i++)
		dashed[i] = (char)(name[i] == '_' ? '-' : name[i]);
	for (size_t i = 0; i < N_RULES; i++) {
		if (strcasecmp(dashed, rule_table[i].name) == 0)
			return &rule_table[i];
	}
	return NULL;
}

const char *errno_name(int error)
{
	switch (error) {
	case EBADF:
		return "EBADF";
	case EBUSY:
		return "EBUSY";
	case ERANGE:
		return "ERANGE";
	case ENOENT:
		return "ENOENT";
	case ENOMEM:
		return "ENOMEM";
	case ENOSPC:
		return "ENOSPC";
	default:
		return "EINVAL";
	}
}
