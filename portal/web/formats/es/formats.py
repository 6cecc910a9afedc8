from portal.web.formats import *  # noqa: F403
